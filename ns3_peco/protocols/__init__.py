"""The scheduling protocols, one to a file, and the round that several of them share."""
