package fault

// Within puts the key of a block before that of each fault in err, and returns err.
func Within(block string, err error) error {
	for _, e := range Split(err) {
		if f, ok := e.(*Error); ok {
			f.Key = join(".", block, f.Key)
		}
	}
	return err
}
