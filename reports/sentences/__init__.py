"""A verdict, its reasons and a group of firms, put into sentences."""
