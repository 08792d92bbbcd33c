"""What a protocol is, and what it sees."""
