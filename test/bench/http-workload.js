/** The workload of the HTTP benchmark: 100 posts by 10 users, and three queries over them. */
export const typeDefs = `
  type Query { posts: [Post!]!, user(id: ID!): User }
  type Post { id: Int!, userId: Int!, title: String!, body: String!, user: User }
  type User { id: Int!, name: String!, username: String!, email: String!, phone: String, website: String }`;

export const QUERIES = {
  // One call for the posts, and one for each user.
  Join: "{ posts { id title user { id name email } } }",
  List: "{ posts { id userId title body } }",
  User: '{ user(id: "7") { id name email } }',
};

const users = Array.from({ length: 10 }, (_, index) => ({
  id: index + 1,
  name: `Author Number ${index + 1}`,
  username: `author${index + 1}`,
  email: `author${index + 1}@example.com`,
  phone: `+47 555 01 0${index}`,
  website: `author${index + 1}.example.com`,
}));

const posts = Array.from({ length: 100 }, (_, index) => ({
  id: index + 1,
  userId: (index % users.length) + 1,
  title: `What happened on day ${index + 1} of the voyage`,
  body: "The wind held from the west, and we made good way until dusk. ".repeat(3),
}));

/** What the upstream answers, by path. */
export const REPLIES = new Map([["/posts", posts], ...users.map((user) => [`/users/${user.id}`, user])]);
