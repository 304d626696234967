//! Bytes in, network or study out; and back.
