def first(distances, size):
    return range(size)
