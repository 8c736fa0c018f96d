# Times an installed CCMMR on one CSV file, at its defaults. Prints the seconds, then each lambda's objective.
# Only its neighbour search and its own solver clock count, not R's bookkeeping.
suppressMessages(library(CCMMR))
points <- as.matrix(read.csv(commandArgs(trailingOnly = TRUE)[1], header = FALSE))
search <- system.time(RANN::nn2(points, points, 11))[["elapsed"]]
weights <- sparse_weights(points, 10, 0.5, connected = FALSE, scale = FALSE)
path <- convex_clusterpath(points, weights, seq(1, 10, 0.2), center = FALSE, scale = FALSE, save_clusterpath = FALSE)
cat(sprintf("%.15g", c(search + path$elapsed_time, path$info$loss)), sep = "\n")
