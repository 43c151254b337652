"""The queue of jobs, and the workers that give each label to its printer once."""
