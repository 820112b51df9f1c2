"""One module a model, each with a `MODEL`: its inputs, and its answer in words, values and charts."""
