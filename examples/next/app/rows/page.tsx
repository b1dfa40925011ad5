import { List, Row } from "./rows";

export default function Page() {
  return (
    <ul>
      <Row />
      <List />
    </ul>
  );
}
