"""Forms for accounts and the company, and what all forms share."""
