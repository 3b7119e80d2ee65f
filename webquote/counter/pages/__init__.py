"""`/staff`, and the customer's link to an issued quote."""
