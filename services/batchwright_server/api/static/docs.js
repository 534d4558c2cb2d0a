// Without a null validatorUrl, the page would send the API's address to swagger.io.
SwaggerUIBundle({ url: "openapi.json", dom_id: "#api", deepLinking: true, validatorUrl: null });
