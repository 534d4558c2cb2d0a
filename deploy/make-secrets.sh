#!/bin/sh
# Writes the passwords that compose.yaml needs to .env beside it, and prints an admin key.
set -eu
file=$(dirname "$0")/.env
if [ -e "$file" ]; then
    echo "$file exists, and is left as it is. Remove it to make new passwords and keys." >&2
    exit 1
fi

digest() { printf %s "$1" | openssl dgst -sha256 -r | cut -d ' ' -f 1; }
admin_key=bw_$(openssl rand -hex 32)
metrics_key=bw_$(openssl rand -hex 32)

umask 077
cat > "$file" <<END
STORE_PASSWORD=$(openssl rand -hex 32)
GRAFANA_PASSWORD=$(openssl rand -hex 16)
METRICS_KEY=$metrics_key
API_KEYS=admin:admin:$(digest "$admin_key"),prometheus:read:$(digest "$metrics_key")
END
echo "Wrote $file. Keep this admin key now; it cannot be shown again:" >&2
echo "$admin_key"
