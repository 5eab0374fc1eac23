"""What the operator sees of the models' versions, and can do about them."""
