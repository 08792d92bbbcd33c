"""What every protocol must do, as checks that anyone can run."""
