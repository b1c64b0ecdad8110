"""The safety monitor, which finds incidents and what led to them."""
