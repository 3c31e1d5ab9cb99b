"""What an antenna got, beside what it should have."""
