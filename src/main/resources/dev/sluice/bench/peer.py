"""Clusters the CSV file that is the argument with an installed copy of scikit-learn-contrib's hdbscan."""
import sys

import hdbscan
import numpy

points: numpy.ndarray = numpy.loadtxt(sys.argv[1], delimiter=",")
print(hdbscan.HDBSCAN(min_cluster_size=15).fit(points).labels_.max() + 1)
