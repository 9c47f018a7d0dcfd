(** Rearranging and comparing lists of reals. *)

From Gaffke Require Export Fractions.

Lemma count_cons a x v :
  count_occ Req_EM_T (a :: x) v = ((if Req_EM_T a v then 1 else 0) + count_occ Req_EM_T x v)%nat.
Proof. simpl. now destruct (Req_EM_T a v). Qed.

(** Proves that two lists built from the same pieces are permutations of each other, by counting. *)
Ltac rearrange :=
  apply (Permutation_count_occ Req_EM_T); intro; repeat (rewrite count_cons || rewrite count_occ_app);
  cbn [count_occ]; lia.

(** Either some entry has the property and can be moved to the front, or none has it. *)
Lemma pick {T} (P : T -> Prop) x : (exists v y, P v /\ Permutation x (v :: y)) \/ Forall (fun v => ~ P v) x.
Proof.
  induction x as [|a x [(v & y & Hv & Hy)|IH]]; [now right | |].
  - left. exists v, (a :: y). split; [easy|]. rewrite Hy. constructor.
  - destruct (classic (P a)); [left; now exists a, x | right; now constructor].
Qed.

Lemma pick_low x : (exists a y, a < 1 /\ Permutation x (a :: y)) \/ upper_orthant x.
Proof. destruct (pick (fun v => v < 1) x) as [H|H]; [now left|right]. revert H. apply Forall_impl. intros. lra. Qed.

Lemma pick_high x : (exists b y, 1 < b /\ Permutation x (b :: y)) \/ Forall (fun v => v <= 1) x.
Proof. destruct (pick (fun v => 1 < v) x) as [H|H]; [now left|right]. revert H. apply Forall_impl. intros. lra. Qed.

Lemma greatest {T} (P : T -> Prop) (key : T -> R) x :
  (forall v, In v x -> ~ P v) \/ exists w, In w x /\ P w /\ forall v, In v x -> P v -> key v <= key w.
Proof.
  induction x as [|a x IH]; [now left|]. destruct (classic (P a)), IH as [Hnone|(w & Hw & HP & Hmax)].
  - right. exists a. repeat split; [now left | easy|]. intros v [-> |Hv] ?; [lra | now destruct (Hnone v)].
  - right. destruct (Rle_dec (key a) (key w)); [exists w | exists a]; repeat split; simpl; auto;
      intros v [<- |Hv] HPv; try specialize (Hmax v Hv HPv); lra.
  - left. intros v [<- |]; auto.
  - right. exists w. repeat split; simpl; auto. intros v [<- |]; [easy | auto].
Qed.

Lemma shorter_ind {T} (P : list T -> Prop) :
  (forall x, (forall y, (length y < length x)%nat -> P y) -> P x) -> forall x, P x.
Proof. exact (well_founded_ind (Wf_nat.well_founded_ltof _ (@length T)) P). Qed.

Lemma shorter {T} (x y : list T) v : Permutation x (v :: y) -> (length y < length x)%nat.
Proof. intros H. rewrite (Permutation_length H). simpl. lia. Qed.

Lemma filter_perm {T} (test : T -> bool) x y : Permutation x y -> Permutation (filter test x) (filter test y).
Proof.
  induction 1; simpl;
    [easy | destruct (test x); auto | destruct (test x), (test y); auto using perm_swap | eauto using perm_trans].
Qed.

Lemma Forall_repeat {T} (P : T -> Prop) v n : P v -> Forall P (repeat v n).
Proof. induction n; simpl; auto. Qed.

Lemma Forall2_same_length {S T} (P : S -> T -> Prop) x y : Forall2 P x y -> length x = length y.
Proof. induction 1; simpl; auto. Qed.

Lemma below_refl x : Forall2 Rle x x.
Proof. induction x; constructor; auto; lra. Qed.

Lemma below_trans x y z : Forall2 Rle x y -> Forall2 Rle y z -> Forall2 Rle x z.
Proof. intros H. revert z. induction H; inversion 1; subst; constructor; auto; lra. Qed.

Lemma product_cons v x : product (v :: x) = v * product x.
Proof. reflexivity. Qed.

Lemma product_nonneg x : Forall (fun v => 0 <= v) x -> 0 <= product x.
Proof. induction 1; simpl; nra. Qed.

Lemma product_upper x : upper_orthant x -> 1 <= product x.
Proof. induction 1; simpl; nra. Qed.

Lemma product_repeat v n : product (repeat v n) = v ^ n.
Proof. induction n; simpl; congruence. Qed.

Lemma input_ones n : input n (ones n).
Proof. split; [apply repeat_length | apply Forall_repeat; lra]. Qed.

Lemma input_cons n v x : 0 <= v -> input n x -> input (S n) (v :: x).
Proof. intros Hv [<- Hx]. split; auto. Qed.

Lemma input_pair x y : 0 <= x -> 0 <= y -> input 2 [x; y].
Proof. split; auto. Qed.

Lemma input_two z : input 2 z -> exists x y, z = [x; y] /\ 0 <= x /\ 0 <= y.
Proof.
  intros [Hn H]. destruct z as [|x [|y [|]]]; try easy. rewrite !Forall_cons_iff in H. now exists x, y.
Qed.
