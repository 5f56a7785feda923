"""From bytes to a table, with a ledger of every row and column. It knows no biology."""
