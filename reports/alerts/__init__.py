"""What subscribers and the operator are told, and in what words."""
