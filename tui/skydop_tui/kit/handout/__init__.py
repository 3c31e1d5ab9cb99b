"""What the pages of a plan and of a comparison share: their sections and their files' names."""
