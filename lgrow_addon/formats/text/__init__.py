"""Plain text formats that other readers and writers build on."""
