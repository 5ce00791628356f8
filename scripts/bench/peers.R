# Times one of R's fits. Arguments: the peer, a file of doubles by rows, m, n, h and the subsets.
arguments <- commandArgs(trailingOnly = TRUE)
peer <- arguments[1]
sizes <- as.integer(arguments[3:6])
points <- matrix(readBin(arguments[2], "double", sizes[1] * sizes[2]), sizes[1], byrow = TRUE)
subsets <- sizes[4]

sampled <- function(method) {
  function(x, y, h) coef(MASS::lqs(x, y, method = method, quantile = h, nsamp = subsets))
}
fit <- switch(peer,
  "ltsReg" = function(x, y, h) robustbase::ltsReg(x, y, mcd = FALSE, nsamp = 500)$raw.coefficients,
  "ltsReg, reweighted" = function(x, y, h) coef(robustbase::ltsReg(x, y, mcd = FALSE)),
  "lmrob.S" = function(x, y, h) {
    control <- robustbase::lmrob.control(nResample = 500)
    robustbase::lmrob.S(cbind(1, x), y, control)$coefficients
  },
  "lmrob" = function(x, y, h) coef(robustbase::lmrob(y ~ x)),
  "sparseLTS" = function(x, y, h) {  # The grid of its help page's example, chosen by BIC.
    coef(robustHD::sparseLTS(x, y, lambda = seq(0.2, 0.05, by = -0.05), mode = "fraction"))
  },
  "lqs, lts" = sampled("lts"),
  "lqs, lqs" = sampled("lqs"),
  "rq, br" = function(x, y, h) quantreg::rq.fit(cbind(1, x), y, method = "br")$coefficients,
  "rq, fn" = function(x, y, h) quantreg::rq.fit(cbind(1, x), y, method = "fn")$coefficients,
  "rq, formula" = function(x, y, h) coef(quantreg::rq(y ~ x))
)

memory <- function(field) {
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  1024 * as.numeric(gsub("[^0-9]", "", line))
}
x <- points[, -sizes[2], drop = FALSE]
y <- points[, sizes[2]]
few <- seq_len(min(ncol(x), 20))
for (turn in 1:3) suppressWarnings(fit(x[1:100, few], y[1:100], 60))

invisible(gc())
cat("5", file = "/proc/self/clear_refs")
before <- memory("VmRSS")
times <- c()
while (sum(times) < 1 && length(times) < 25) {
  set.seed(0)
  began <- Sys.time()
  beta <- suppressWarnings(fit(x, y, sizes[3]))
  times <- c(times, as.numeric(Sys.time() - began, units = "secs"))
  if (length(times) == 1) peak <- memory("VmHWM") - before
}
cat(sprintf("%.17g", c(median(times), peak, beta)), "\n")
