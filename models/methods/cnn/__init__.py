"""The convolutional network on ratio images."""
