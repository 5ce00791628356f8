# Loads a user's script, and calls its fit() for each line of standard input. r.py is the other end.
local({
  arguments <- commandArgs(trailingOnly = TRUE)
  script <- arguments[1]
  in_folder <- function(name) file.path(arguments[2], name)

  quoted <- function(text) {
    if (is.na(text) || !nzchar(text)) return('""')
    codes <- utf8ToInt(iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte"))
    codes[codes > 0xFFFF] <- 0xFFFD
    paste0('"', paste(sprintf("\\u%04x", codes), collapse = ""), '"')
  }
  joined <- function(open, items, close) paste0(open, paste(items, collapse = ","), close)

  # A vector of one value is a scalar, unless I() marks it.
  as_json <- function(value) {
    if (is.null(value)) return("null")
    if (inherits(value, c("POSIXlt", "numeric_version"))) value <- format(value)
    if (is.list(value)) {
      value <- as.list(unclass(value))  # A class may index itself without end.
      items <- vapply(value, function(each) {
        tryCatch(as_json(each), error = function(error) quoted(class(each)[1]))
      }, "")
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

  # What the script uses is told as it happens, so that a fit which is killed has told it too.
  told <- new.env()
  untold <- character()
  tell <- function(kind, name) {
    line <- paste0("<hpfit: used>", kind, " ", name)
    if (!exists(line, told, inherits = FALSE)) untold <<- c(untold, told[[line]] <- line)
    if (length(untold) && sink.number() == 0) say(character())
  }
  say <- function(lines) {
    writeLines(c(untold, lines), useBytes = TRUE)
    flush(stdout())
    untold <<- character()
  }
  tell_file <- function(path, mode) {
    if (!is.character(path) || !nzchar(path[1]) || grepl("^(stdin|clipboard)$|://", path[1])) return()
    path <- path.expand(path[1])
    if (!grepl("^(/|[A-Za-z]:)", path)) path <- file.path(getwd(), path)
    if (any(startsWith(path, paste0(c(.libPaths(), R.home(), tempdir()), "/")))) return()
    tell(if (grepl("[wa]", mode)) "written" else "read", path)
  }
  tell_package <- function(name) if (!name[1] %in% parts_of_r) tell("package", name[1])
  # Packages start programs for reasons of their own.
  tell_process <- function(frame) {
    caller <- sys.parents()[Position(function(each) identical(each, frame), sys.frames())]
    if (identical(topenv(sys.frame(caller)), globalenv())) tell("process", "")
  }
  parts_of_r <- rownames(utils::installed.packages(.Library, "base"))
  watch <- function(name, tracer) {
    suppressMessages(trace(name, tracer, print = FALSE, where = baseenv()))
  }
  for (name in c("file", "gzfile", "bzfile", "xzfile")) {
    watch(name, bquote(.(tell_file)(description, open)))
  }
  watch("dyn.load", bquote(.(tell_file)(x, "r")))
  watch("loadNamespace", bquote(.(tell_package)(as.character(package))))
  for (name in c("system", "system2")) watch(name, bquote(.(tell_process)(environment())))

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
    say("<hpfit: replied>")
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
    # Packages are loaded off the clock. Where the script asks for them first, they may be missing.
    is_guarded <- any(c("require", "requireNamespace") %in% tokens$text)
    for (name in unique(tokens$text[tokens$token == "SYMBOL_PACKAGE"])) {
      if (is_guarded) requireNamespace(name, quietly = TRUE) else loadNamespace(name)
    }
    # R would compile a function on its second call, and that would be timed.
    for (name in ls(globalenv(), all.names = TRUE)) {
      each <- get(name, globalenv())
      if (identical(class(each), "function") && !is.primitive(each)) {
        try(assign(name, compiler::cmpfun(each, list(suppressAll = TRUE)), globalenv()), silent = TRUE)
      }
    }
    installed <- utils::installed.packages(noCache = TRUE)
    installed <- installed[!duplicated(installed[, "Package"]), , drop = FALSE]
    list(
      parameters = I(as.character(names(rest))),
      required = I(setdiff(as.character(names(rest))[bare], "...")),
      packages = apply(installed[, c("Version", "LibPath")], 1, as.list)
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
    details <- answer[["details"]]
    if (length(details) && is.null(names(details))) details <- list(value = details)
    details <- c(as.list(unclass(details)), if (length(warnings())) list(warnings = I(warnings())))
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
