"""Reference photographs, and the landmarks that a user marks on them."""
