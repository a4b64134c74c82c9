"""How each picture of the docs is made. A recipe is a function that takes the path to write."""
