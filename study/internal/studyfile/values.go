package studyfile

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2/unstable"
)

// String describes the value in TOML's terms.
func (it *item) String() string {
	switch it.kind {
	case unstable.String:
		return fmt.Sprintf("the text %.40q", it.text)
	case unstable.Array:
		return "a list"
	case unstable.Table:
		return "a table"
	case unstable.ArrayTable:
		return "[[" + it.key + "]]"
	default:
		return it.text
	}
}

func (it *item) mustBe(want string) error { return fmt.Errorf("must be %s, not %v", want, it) }

func (it *item) asText() (string, error) {
	if it.kind != unstable.String {
		return "", it.mustBe("text in quotes")
	}
	return it.text, nil
}

func (it *item) asWord() (string, error) {
	text, err := it.asText()
	if err == nil && strings.TrimSpace(text) == "" {
		err = errors.New("is empty; fill it in or remove the key")
	}
	return text, err
}

func (it *item) asNumber() (float64, error) {
	if it.kind != unstable.Integer && it.kind != unstable.Float {
		return 0, it.mustBe("a number without quotes")
	}
	if n, exact := it.unsigned(); exact {
		return float64(n), nil
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(it.text, "_", ""), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, it.mustBe("a finite number")
	}
	return x, nil
}

func (it *item) unsigned() (n uint64, exact bool) {
	if it.kind != unstable.Integer {
		return 0, false
	}
	// TOML's prefixes and underscores are Go's, and it forbids leading zeros.
	n, err := strconv.ParseUint(strings.TrimPrefix(it.text, "+"), 0, 64)
	return n, err == nil
}

// asWhole also takes a float such as 1e4, as far as floats hold whole numbers exactly.
func (it *item) asWhole(least, most uint64) (uint64, error) {
	n, exact := it.unsigned()
	if !exact {
		x, err := it.asNumber()
		if err != nil {
			return 0, err
		}
		n, exact = uint64(x), x >= 0 && x < 1<<53 && x == math.Trunc(x)
	}
	if !exact || n < least {
		return 0, it.mustBe(fmt.Sprintf("a whole number, %d or more", least))
	}
	if n > most {
		return 0, it.mustBe(fmt.Sprintf("at most %d", most))
	}
	return n, nil
}

func (it *item) asCount() (int, error) {
	n, err := it.asWhole(1, math.MaxInt)
	return int(n), err
}

func (it *item) asCountOrZero() (int, error) {
	n, err := it.asWhole(0, math.MaxInt)
	return int(n), err
}

func (it *item) asBool() (bool, error) {
	if it.kind != unstable.Bool {
		return false, it.mustBe("true or false, without quotes")
	}
	return it.text == "true", nil
}

func (it *item) asDuration() (time.Duration, error) {
	duration, err := time.ParseDuration(it.text)
	if err != nil || duration <= 0 {
		return 0, it.mustBe(`a time above zero, such as "90s", "10m" or "1h30m"`)
	}
	return duration, nil
}

func (it *item) asSeed() (uint64, error) { return it.asWhole(0, math.MaxUint64) }

func (it *item) asPositive() (float64, error) {
	x, err := it.asNumber()
	if err == nil && x <= 0 {
		err = it.mustBe("above 0")
	}
	return x, err
}

func (it *item) asFraction() (float64, error) {
	x, err := it.asNumber()
	if err == nil && (x <= 0 || x >= 1) {
		err = it.mustBe("above 0 and below 1")
	}
	return x, err
}

// largestBeta is the largest target reliability index.
const largestBeta = 12

func (it *item) asReliabilityIndex() (float64, error) {
	x, err := it.asPositive()
	if err == nil && x > largestBeta {
		err = it.mustBe(fmt.Sprintf("at most %d", largestBeta))
	}
	return x, err
}

func (it *item) asBound() (*float64, error) {
	x, err := it.asNumber()
	return &x, err
}
