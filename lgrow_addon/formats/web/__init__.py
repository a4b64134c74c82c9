"""One web page that plays plants, and needs no other file. README.md says how it is made."""
