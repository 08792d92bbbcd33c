"""The exchange, election and verdicts that protocols with leaders share."""
