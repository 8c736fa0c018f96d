"""Clusters a .npy file with an installed copy of a peer: evoc|fast_hdbscan FILE."""

import importlib
import sys

import numpy

peer = importlib.import_module(sys.argv[1])
points: numpy.ndarray = numpy.load(sys.argv[2])
model = peer.EVoC() if sys.argv[1] == "evoc" else peer.HDBSCAN(min_cluster_size=15)
print(model.fit(points).labels_.max() + 1)
