"""The side and overhead views: cameras, labels and legends."""
