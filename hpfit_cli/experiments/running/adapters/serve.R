# Loads a user's script, and calls its fit() for each line of standard input. r.py is the other end.
local({
  arguments <- commandArgs(trailingOnly = TRUE)
  script <- arguments[1]
  in_folder <- function(name) file.path(arguments[2], name)

  quoted <- function(text) {
    codes <- utf8ToInt(iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte"))
    codes[codes > 0xFFFF] <- 0xFFFD
    paste0('"', paste(sprintf("\\u%04x", codes), collapse = ""), '"')
  }
  joined <- function(open, items, close) paste0(open, paste(items, collapse = ","), close)

  # A vector of one value is a scalar, unless I() marks it.
  as_json <- function(value) {
    if (is.null(value)) return("null")
    if (is.list(value)) {
      items <- vapply(value, as_json, "")
      if (is.null(names(value))) return(joined("[", items, "]"))
      return(joined("{", sprintf("%s:%s", vapply(names(value), quoted, ""), items), "}"))
    }
    if (!is.atomic(value)) return(quoted(class(value)[1]))
    if (is.matrix(value)) return(as_json(lapply(seq_len(nrow(value)), function(at) I(value[at, ]))))
    items <- rep("null", length(value))
    known <- !is.na(value)
    items[known] <- if (is.logical(value)) {
      tolower(value[known])
    } else if (is.numeric(value)) {
      sub("Inf", "Infinity", sprintf("%.17g", as.double(value[known])))
    } else {
      vapply(as.character(value[known]), quoted, "")
    }
    if (length(value) == 1 && !inherits(value, "AsIs")) items else joined("[", items, "]")
  }

  reply <- function(step) {
    calls <- character()
    said <- character()
    text <- tryCatch(
      withCallingHandlers(
        as_json(step(function() unique(said))),
        warning = function(warning) {
          said <<- c(said, conditionMessage(warning))
          invokeRestart("muffleWarning")
        },
        error = function(error) {
          calls <<- vapply(sys.calls(), function(call) deparse(call, 80, nlines = 1), "")
        }
      ),
      error = function(error) {
        own <- calls[cumsum(startsWith(calls, "fit(")) > 0 & !grepl("^(\\.handleSimple|h\\()", calls)]
        paste0('{"error":', quoted(conditionMessage(error)), ',"calls":',
               quoted(paste(c(own, conditionMessage(error)), collapse = "\n")), "}")
      }
    )
    writeLines(text, in_folder("reply"))
    while (sink.number() > 0) sink()
    cat("<hpfit: replied>\n")
    flush(stdout())
    !startsWith(text, '{"error":')
  }

  load_script <- function(warnings) {
    lines <- sub("^\ufeff", "", readLines(script, warn = FALSE, encoding = "UTF-8"))
    code <- parse(text = lines, keep.source = TRUE, srcfile = srcfilecopy(basename(script), lines))
    eval(code, globalenv())
    fit <- get0("fit", globalenv(), mode = "function", inherits = FALSE)
    if (is.null(fit) || length(formals(fit)) < 2) stop("it must define a function fit(X, y, ...).")
    rest <- formals(fit)[-(1:2)]
    bare <- vapply(seq_along(rest), function(at) identical(rest[[at]], quote(expr = )), TRUE)
    tokens <- utils::getParseData(code)
    packages <- sort(unique(c(.packages(), tokens$text[tokens$token == "SYMBOL_PACKAGE"])))
    for (name in packages) loadNamespace(name)
    added <- packages[!packages %in% c("base", getOption("defaultPackages"))]
    list(
      parameters = I(as.character(names(rest))),
      required = I(setdiff(as.character(names(rest))[bare], "...")),
      packages = I(vapply(added, function(name) paste(name, utils::packageVersion(name)), ""))
    )
  }

  fit_once <- function(warnings) {
    request <- eval(parse(in_folder("request")), asNamespace("stats"))
    cells <- request$rows * request$columns
    numbers <- readBin(in_folder("numbers"), "double", cells + request$rows)
    X <- matrix(numbers[seq_len(cells)], request$rows)
    y <- if (length(numbers) > cells) numbers[-seq_len(cells)]
    call <- as.call(c(quote(fit), quote(X), quote(y), request$options))
    scope <- list2env(list(X = X, y = y), parent = globalenv())
    set.seed(request$seed)
    began <- Sys.time()
    answer <- eval(call, scope)
    seconds <- as.double(Sys.time() - began, units = "secs")
    if (!is.list(answer)) stop("fit must return list(coef = , intercept = ).")
    outliers <- answer[["outliers"]]
    is_mask <- length(outliers) == request$rows && all(outliers %in% 0:1)
    if (is.numeric(outliers) && !is_mask) outliers <- outliers - 1
    details <- c(as.list(answer[["details"]]), if (length(warnings())) list(warnings = I(warnings())))
    list(
      coef = I(as.double(answer[["coef"]])), intercept = as.double(answer[["intercept"]]),
      outliers = if (!is.null(outliers)) I(as.vector(outliers)), details = details, seconds = seconds
    )
  }

  if (reply(load_script)) {
    orders <- file("stdin", "r")
    while (length(readLines(orders, 1))) reply(fit_once)
  }
})
