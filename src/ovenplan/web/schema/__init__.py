"""What requests may say, and what responses hold."""
