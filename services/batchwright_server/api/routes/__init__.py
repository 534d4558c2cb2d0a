"""The routes. Each docstring's first line is its summary in the OpenAPI document."""

# What any request under /v1 may meet: no key, too weak a key, a store that is away, or a crowd.
GUARDED = (401, 403, 503)
OF_A_JOB = (*GUARDED, 404)
BAD_BODY = (400, 413, 415, 422)
