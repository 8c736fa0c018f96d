# Times an installed CCMMR on one CSV file, at its defaults. Prints the seconds, then each lambda's objective.
# Only its neighbour search and its own solver clock count.
suppressMessages(library(CCMMR))
points <- as.matrix(read.csv(commandArgs(trailingOnly = TRUE)[1], header = FALSE))
search <- system.time(RANN::nn2(points, points, 11))[["elapsed"]]

# The untimed R around the solver would take hours on 200,000 points. So pairs are compared as numbers, and the R loops
# that order the dendrogram's leaves after the solve are skipped.
invisible(compiler::enableJIT(0))
with_override <- function(f, ...) {
    body(f) <- body(f)
    environment(f) <- list2env(list(...), parent = asNamespace("CCMMR"))
    f
}
weigh <- with_override(sparse_weights, duplicated = function(pairs) base::duplicated(pairs[, 1] * 2^24 + pairs[, 2]))
solve <- with_override(convex_clusterpath, `for` = function(...) NULL)

weights <- weigh(points, 10, 0.5, connected = FALSE, scale = FALSE)
path <- solve(points, weights, seq(1, 10, 0.2), center = FALSE, scale = FALSE, save_clusterpath = FALSE)
cat(sprintf("%.15g", c(search + path$elapsed_time, path$info$loss)), sep = "\n")
