//! Elements that go to the disk through serde.

use crate::Encode;
use serde::{Serialize, de::DeserializeOwned};

/// Lets a sorter take any type that serde can write and read. It needs the feature `serde`.
///
/// The format is MessagePack with the names of fields, so untagged enums and flattened structs work. As in JSON,
/// `Some(None)` and `Some(())` come back as `None`. An element counts in the budget with twice its encoded size, which is
/// an estimate. An [`Encode`] of your own is exact, and several times faster.
///
/// ```
/// use ips_external::{Builder, Serde};
/// use serde_json::{Value, json};
///
/// let mut sorter = Builder::new(1 << 20).by_key(|row: &Serde<Value>| row.0["id"].as_u64());
/// sorter.push(Serde(json!({"id": 2})))?;
/// sorter.push(Serde(json!({"id": 1, "tags": ["new"]})))?;
/// assert_eq!(sorter.finish()?.next().transpose()?.unwrap().0["tags"][0], "new");
/// # Ok::<(), ips_external::Error>(())
/// ```
///
/// # Panics
/// A sorter panics over a value whose `Serialize` fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Serde<T>(pub T);

impl<T: Serialize + DeserializeOwned> Encode for Serde<T> {
    // Serde buffers flattened structs and tagged enums, and then reads them as human-readable whatever the format is.
    // A type with two forms, such as `IpAddr`, must therefore be written in that one.
    fn encode(&self, output: &mut Vec<u8>) {
        let mut writer = rmp_serde::Serializer::new(output).with_struct_map().with_human_readable();
        self.0.serialize(&mut writer).expect("an element cannot be serialised");
    }

    fn decode(input: &mut &[u8]) -> Option<Self> {
        let mut reader = rmp_serde::Deserializer::new(input).with_human_readable();
        T::deserialize(&mut reader).ok().map(Self)
    }

    fn heap_bytes(&self) -> usize {
        let mut bytes = Vec::new();
        self.encode(&mut bytes);
        2 * bytes.len()
    }
}
