package config

import (
	"os"
	"strings"
	"unicode"
)

// Secret is text that hides itself when printed, logged or marshalled.
// Convert it to a string to use it.
type Secret string

func (s Secret) String() string {
	if s == "" {
		return ""
	}
	return "[secret]"
}

// GoString hides the secret from the %#v verb.
func (s Secret) GoString() string { return `"` + s.String() + `"` }

// MarshalText hides the secret from encoders and from slog.
func (s Secret) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// secret reads the secret that key_file or key_env names. Errors repeat
// neither name, since a secret is easily pasted in their place.
func (r *reader) secret(key, file, env string) Secret {
	var text string
	switch {
	case file != "" && env != "":
		r.fail(key+"_env", "cannot be used together with %s_file", leaf(key))
		return ""
	case file != "":
		key += "_file"
		data, err := readText(r.credential(file))
		if err != nil {
			r.fail(key, "names a file that cannot be read: %v", err)
			return ""
		}
		text = string(data)
	case env != "":
		key += "_env"
		text = os.Getenv(env)
	default:
		return ""
	}
	switch text = strings.TrimSpace(text); {
	case text == "" && env != "":
		r.fail(key, "names a variable that is empty or not set")
	case text == "":
		r.fail(key, "names an empty file")
	case strings.ContainsFunc(text, unicode.IsControl):
		r.fail(key, "must lead to one line of text, with no control characters")
	}
	return Secret(text)
}
