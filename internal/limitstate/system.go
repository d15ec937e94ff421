package limitstate

import "github.com/pfail/pfail"

// Branches returns the components of a series system, or nil for any other model.
func Branches(model pfail.Model) []pfail.Model {
	if pointer, ok := model.(*pfail.System); ok && pointer != nil {
		model = *pointer
	}
	if system, ok := model.(pfail.System); ok && system.K == 1 && len(system.Components) > 1 {
		return system.Components
	}
	return nil
}

// WarnOfBranches returns a warning for a method that sees only a series system's g.
func WarnOfBranches(model pfail.Model) []string {
	if Branches(model) == nil {
		return nil
	}
	return []string{"this analysis follows the least g of the series system, so it can miss a component whose g has a larger scale than the others'"}
}
