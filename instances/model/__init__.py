"""The problems as users state them."""
