location-error: {report: "location_tables:squared_error", methods: centres, quality: squared_error}
location-bias: {report: "location_tables:bias", methods: centres, quality: squared_error}
centres: {report: "location_tables:centres", methods: centres}
