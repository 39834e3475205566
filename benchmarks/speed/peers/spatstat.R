# Time spatstat on a file of points, and print the seconds and the curve.
suppressMessages(library(spatstat))
arguments <- commandArgs(trailingOnly = TRUE)
work <- arguments[1]
data <- read.csv(arguments[2])
points <- ppp(data$x, data$y, square(1))
r <- seq(0, 0.25, length.out = 101)
# spatstat's bandwidth is the kernel's standard deviation.
bw <- 0.01 / sqrt(3)

run <- switch(work,
  K = function() Kest(points, r = r, correction = "translate", nlarge = Inf)$trans,
  g = function() pcf(points, r = r, kernel = "rectangular", bw = bw, correction = "translate")$trans,
  marks = function() markcorr(points %mark% data$mark, r = r, kernel = "rectangular", bw = bw,
                              correction = "translate")$trans,
  envelope = function() envelope(points, pcf, nsim = as.integer(arguments[3]), r = r, bw = bw,
                                 kernel = "rectangular", correction = "translate",
                                 fix.n = TRUE, verbose = FALSE)$obs
)
times <- c()
while (sum(times) < 3 && length(times) < 15) {
  start <- Sys.time()
  curve <- run()
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
}
cat(min(times), curve[-1], "\n")
