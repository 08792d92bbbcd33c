"""A campaign's page, tables and exports."""
