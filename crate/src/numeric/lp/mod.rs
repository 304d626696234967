//! Linear and mixed-integer programmes.
