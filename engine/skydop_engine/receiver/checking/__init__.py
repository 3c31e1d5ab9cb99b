"""What a receiver got, beside what it should have: completeness, findings and a horizon."""
