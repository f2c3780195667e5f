package config

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

func (r *reader) influx(keys influxKeys) Influx {
	if keys == (influxKeys{}) {
		return Influx{}
	}
	db := Influx{
		Org:    keys.Org,
		Bucket: keys.Bucket,
		Token:  r.secret("influx.token", keys.TokenFile, keys.TokenEnv),
		TLS:    r.tls("influx", keys.tlsKeys, TLS.Client),
	}
	r.require("influx.bucket", keys.Bucket, "grid")
	if u := r.url("influx.url", keys.URL, "http", "https"); u != nil {
		if u.User != nil {
			if db.Token != "" {
				r.fail("influx.url", "holds credentials, and cannot be used together with a token")
			}
			password, _ := u.User.Password()
			db.Token = Secret(u.User.Username() + ":" + password) // how InfluxDB 1.8 takes a user
		}
		r.matchScheme("influx", u, db.TLS)
		db.URL = r.public("influx.url", u)
	}
	return db
}

func (r *reader) alertmanager(keys alertmanagerKeys) Alertmanager {
	if keys == (alertmanagerKeys{}) {
		return Alertmanager{}
	}
	a := Alertmanager{
		Token: r.secret("alertmanager.token", keys.TokenFile, keys.TokenEnv),
		TLS:   r.tls("alertmanager", keys.tlsKeys, TLS.Client),
	}
	for _, u := range r.urls("alertmanager.url", keys.URL, "http", "https") {
		r.matchScheme("alertmanager", u, a.TLS)
		a.URLs = append(a.URLs, Secret(u.String()))
	}
	return a
}

var webhookName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,32}$`)

func (r *reader) webhooks(blocks []webhookKeys) []Webhook {
	var hooks []Webhook
	for i, keys := range blocks {
		at := element("webhook", i)
		format := r.choice(at+".format", keys.Format, "json", "slack")
		hook := Webhook{
			Name:  cmp.Or(keys.Name, format, "json"),
			URL:   r.webhookURL(at, keys),
			Slack: format == "slack",
			Token: r.secret(at+".token", keys.TokenFile, keys.TokenEnv),
			TLS:   r.tls(at, keys.tlsKeys, TLS.Client),
		}
		if !webhookName.MatchString(hook.Name) {
			r.fail(at+".name", "must be up to 32 letters, digits, - and _")
		}
		if slices.ContainsFunc(hooks, func(h Webhook) bool { return h.Name == hook.Name }) {
			r.fail(at+".name", "%q is taken by an earlier webhook: give each its own name", hook.Name)
		}
		hooks = append(hooks, hook)
	}
	return hooks
}

func (r *reader) webhookURL(at string, keys webhookKeys) Secret {
	address := Secret(keys.URL)
	if keys.URLFile+keys.URLEnv != "" {
		if address != "" {
			r.fail(at+".url", "cannot be used together with url_file or url_env")
		}
		if address = r.secret(at+".url", keys.URLFile, keys.URLEnv); address == "" {
			return ""
		}
	}
	u := r.url(at+".url", string(address), "http", "https")
	if u == nil {
		return ""
	}
	r.matchScheme(at, u, TLS(keys.tlsKeys))
	return Secret(u.String())
}

// url parses an address. Its errors never repeat it, as it may hold a password.
func (r *reader) url(key, text string, schemes ...string) *url.URL {
	u, err := url.Parse(strings.TrimSpace(text))
	if err != nil || u.Hostname() == "" || !slices.Contains(schemes, u.Scheme) || u.Fragment != "" {
		r.fail(key, "must be an address of the form %s://host:port, with any special characters of a password percent-encoded", schemes[0])
		return nil
	}
	return u
}

// urls parses addresses separated by commas.
func (r *reader) urls(key, text string, schemes ...string) []*url.URL {
	var list []*url.URL
	for part := range strings.SplitSeq(text, ",") {
		u := r.url(key, part, schemes...)
		if u == nil {
			return nil
		}
		list = append(list, u)
	}
	return list
}

// public returns an address without its credentials.
func (r *reader) public(key string, u *url.URL) string {
	// An @ after the host is what is left of a password with a / in it.
	if u.RawQuery != "" || strings.Contains(u.Path, "@") {
		r.fail(key, "must have no ? or @ after the host: give credentials by token_file or token_env")
	}
	return (&url.URL{Scheme: u.Scheme, Host: u.Host, Path: strings.TrimRight(u.Path, "/")}).String()
}

// matchScheme refuses certificates that a plain connection would silently ignore.
func (r *reader) matchScheme(table string, u *url.URL, t TLS) {
	if u.Scheme == "http" && t != (TLS{}) {
		r.fail(table+".url", "must begin with https:// for ca_file or cert_file to be used")
	}
}
