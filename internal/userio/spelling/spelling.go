// Package spelling finds the word that someone probably meant.
package spelling

import "strings"

// Suggest returns the option nearest to word, or "" if none is near. Letter
// case counts for nothing, and the first of equally near options wins.
func Suggest(word string, options []string) string {
	typed := []rune(strings.ToLower(word))
	best, least := "", min(3, (len(typed)+1)/3)+1
	for _, option := range options {
		known := []rune(strings.ToLower(option))
		if max(len(known)-len(typed), len(typed)-len(known)) >= least {
			continue
		}
		if d := distance(typed, known); d < least {
			best, least = option, d
		}
	}
	return best
}

// Hint returns advice on an unknown word: a question that names the nearest
// option, or else a list of the first few.
func Hint(word string, options []string) string {
	const mostShown = 20
	if near := Suggest(word, options); near != "" {
		return `did you mean "` + near + `"?`
	}
	if len(options) > mostShown {
		return "choose from " + strings.Join(options[:mostShown], ", ") + ", ..."
	}
	return "choose from " + strings.Join(options, ", ")
}

// distance counts insertions, deletions, replacements and swaps of neighbors.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, row[j]+1, old[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
