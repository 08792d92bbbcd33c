"""peco-plus: leaders that answer their neighbours' decisions, and spare scarce energy."""
