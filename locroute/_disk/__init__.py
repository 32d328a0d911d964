"""Reading users' files as text, and writing files whole or not at all."""
