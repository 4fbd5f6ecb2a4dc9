"""The depot schedule's solver. `solver` is the way in, and `problem` says what it takes."""
