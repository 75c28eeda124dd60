"""The only package that touches cffi: thin bindings of the C engine and the C reader."""
