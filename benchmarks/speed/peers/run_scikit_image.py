"""Time Sato's filter and a skeleton. This runs in scikit-image's own environment."""

import sys
import time

import numpy as np
from skimage.filters import sato, threshold_otsu
from skimage.morphology import skeletonize


def main(path: str) -> None:
    picture, times = np.load(path), []
    for _ in range(3):
        start = time.process_time()
        ridges = sato(picture)
        skeletonize(ridges > threshold_otsu(ridges))
        times.append(time.process_time() - start)
    print(min(times))


if __name__ == "__main__":
    main(sys.argv[1])
