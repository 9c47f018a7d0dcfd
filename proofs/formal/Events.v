(** Truth values and indicators. *)

From Coq Require Export Lra Lia Psatz Classical_Prop.
From Gaffke Require Export Definitions.

Lemma holds_spec P : BoolSpec P (~ P) (holds P).
Proof. unfold holds. destruct (ClassicalDedekindReals.sig_not_dec P); constructor; tauto. Qed.

Lemma holds_true (P : Prop) : P -> holds P = true.
Proof. destruct (holds_spec P); tauto. Qed.

Lemma holds_false (P : Prop) : ~ P -> holds P = false.
Proof. destruct (holds_spec P); tauto. Qed.

Lemma holds_iff P P' : (P <-> P') -> holds P = holds P'.
Proof. destruct (holds_spec P), (holds_spec P'); tauto. Qed.

(** Splits the goal on every test that it contains. *)
Ltac cases := repeat match goal with |- context [holds ?P] => destruct (holds_spec P) end.

Lemma indicator_true (P : Prop) : P -> indicator P = 1.
Proof. intros. unfold indicator. now rewrite holds_true. Qed.

Lemma indicator_false (P : Prop) : ~ P -> indicator P = 0.
Proof. intros. unfold indicator. now rewrite holds_false. Qed.

Lemma indicator_range P : 0 <= indicator P <= 1.
Proof. unfold indicator. cases; lra. Qed.

Lemma indicator_le (P P' : Prop) : (P -> P') -> indicator P <= indicator P'.
Proof. unfold indicator. cases; try lra; tauto. Qed.

Lemma indicator_payoff {T} (A : T -> Prop) : payoff (fun x => indicator (A x)).
Proof. intro. apply indicator_range. Qed.
