"""What matters, what if the inputs are wrong, and what if rivals react. Each is made of many solves."""
