# Writes the two tables beside it, when run in this folder: two clustered groups of points whose
# intensities rise in different directions, and spatstat's inhomogeneous curves for them.
suppressMessages(library(spatstat))
set.seed(1)
window <- owin(c(0, 10), c(0, 8))
trends <- list(function(x, y) 1 + 0.3 * x, function(x, y) 0.5 + 0.2 * y)
thinned <- function(trend) {
  points <- rthin(rThomas(2, 0.3, 2, window), function(x, y) trend(x, y) / 4)
  ppp(round(points$x, 5), round(points$y, 5), window)
}
a <- thinned(trends[[1]])
b <- thinned(trends[[2]])
both <- superimpose(a = a, b = b)
la <- trends[[1]](a$x, a$y)
lb <- trends[[2]](b$x, b$y)

# spatstat bins distances before it smooths them, so the steps are fine. Its bandwidth is the
# kernel's standard deviation.
r <- seq(0, 2, length.out = 8001)
bw <- 0.1 / sqrt(3)
curves <- data.frame(
  r = r,
  k = Kinhom(a, la, r = r, correction = "translate", renormalise = FALSE)$trans,
  g = pcfinhom(a, la, r = r, correction = "translate", renormalise = FALSE,
               kernel = "rectangular", bw = bw)$trans,
  cross_k = Kcross.inhom(both, "a", "b", la, lb, r = r, correction = "translate")$trans
)
write.csv(signif(curves[seq(1001, 8001, 500), ], 10), "curves.csv", row.names = FALSE, quote = FALSE)
write.csv(as.data.frame(both), "points.csv", row.names = FALSE, quote = FALSE)
