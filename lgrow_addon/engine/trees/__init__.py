"""Trees: their metamers as arrays, the mechanics of wood, and the organs that it bears."""
