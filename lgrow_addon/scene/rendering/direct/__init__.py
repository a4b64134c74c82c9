"""Draw the flat look with the `gpu` module, as Workbench would, in a small part of its time."""
