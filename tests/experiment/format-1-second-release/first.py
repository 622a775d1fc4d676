def search(distances, min_size):
    return range(min_size)
