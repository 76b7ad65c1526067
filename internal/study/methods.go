package study

// Compare is the method that runs each of a task's methods in turn.
const Compare = "compare"

// Methods lists a task's methods, the default first.
func Methods(task Task) []string {
	switch task {
	case Toll:
		return []string{"adca-rho"}
	case Design:
		return []string{"general-dca"}
	case Interdict:
		return []string{"dca-bp"}
	}
	return []string{"gradient-projection"}
}
