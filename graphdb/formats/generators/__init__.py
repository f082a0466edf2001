"""What nauty, plantri and their kin write."""
