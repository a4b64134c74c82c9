"""One web page that plays plants, and needs no other file."""
