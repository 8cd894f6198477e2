//! For `#[serde(with)]`: a list of hashes as the bytes that it has in memory. Those are fewer than its varints, and
//! faster. Only the same build can read them back.

use bytemuck::Pod;
use serde::{Deserialize, Deserializer, Serializer};

pub fn serialize<T: Pod, S: Serializer>(list: &[T], out: S) -> Result<S::Ok, S::Error> {
    out.serialize_bytes(bytemuck::cast_slice(list))
}

pub fn deserialize<'de, T: Pod, List: From<Vec<T>>, D: Deserializer<'de>>(input: D) -> Result<List, D::Error> {
    <&[u8]>::deserialize(input).map(|bytes| bytemuck::pod_collect_to_vec(bytes).into())
}
