"""Django admin on the shop, tuned as its own manual advises."""
