package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfail/pfail"
)

func TestProgressBarErasesItself(t *testing.T) {
	var screen strings.Builder
	bar := progressBar{terminal: &screen}
	bar.show(pfail.Progress{Stage: "level 2", Done: 250, Total: 1000})
	const line = "level 2 [#####---------------] 250/1000"
	bar.clear()
	assert.Equal(t, "\r"+line+"\r"+strings.Repeat(" ", len(line))+"\r", screen.String())
}
