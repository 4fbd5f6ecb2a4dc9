"""Forms for uploading a file, and for mapping its columns and names."""
